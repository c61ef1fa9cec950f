"""What the jobs return, with its tables and its files. Nothing here imports a job."""
