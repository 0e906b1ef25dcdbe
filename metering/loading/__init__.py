"""Previews, stages and publishes a metering file for `metering.importers`."""
