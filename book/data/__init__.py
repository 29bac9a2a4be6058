"""The case study's data and its licence, installed as ``fillrate.data``."""
