#!/bin/sh
# Run as root: a citygate command with the user and the settings of the systemd units.
set -ae
CITYGATE_HOME=/var/lib/citygate
. /etc/citygate/citygate.env
umask 027
exec runuser --user citygate -- /opt/citygate/bin/citygate "$@"
