"""The Django project: settings, root URLs, commands, backups, monitoring, the demo, and pages that span apps."""
