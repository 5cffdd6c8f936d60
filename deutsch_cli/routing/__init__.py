"""Fitting an oracle to a chip."""
