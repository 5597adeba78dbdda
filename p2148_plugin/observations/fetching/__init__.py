"""A site's ERA5 record from Open-Meteo: `sites` is the job, `client` asks, `reply` checks and `cache` keeps."""
