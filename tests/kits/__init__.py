"""What several tests share: toy models, made-up files, rigs and the kernels' NumPy twins."""
