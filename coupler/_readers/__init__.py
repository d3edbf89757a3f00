"""Users' files as they save them: tables, ocean model output and settings."""
