"""The mathematics: numpy and numba only. Importing this package imports neither."""
