"""`check-pool`: whether samples can be told apart in one sequencing run."""
