"""The best codes that we have found, shipped with the package."""
