"""Converters, transmitters, chromatographs and reference standards. None of it changes a station's status."""
