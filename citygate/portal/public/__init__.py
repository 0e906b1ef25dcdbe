"""The parts of the help desk's work that need other apps: the fleet's figures, and mail to the SPOCs."""
