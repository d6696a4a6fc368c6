"""The Hydra config: config.yaml and its groups."""
