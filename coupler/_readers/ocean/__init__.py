"""Users' ocean model output: CF NetCDF, Zarr and native ROMS."""
