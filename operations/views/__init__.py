"""The pages of this app. A form turns away early those who could not save it, but the services have the last word."""
