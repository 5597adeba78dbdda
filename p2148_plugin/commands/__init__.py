"""The subcommands of `cli`. Each reads its flags and calls a job."""
