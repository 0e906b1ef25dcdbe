#!/bin/sh
# Lets a gateway's user write to one party's inbox and fetch from its outbox, and reach nothing else of citygate's.
# Run it as the owner of the folders:
#     runuser -u citygate -- citygate-gateway USER /var/lib/citygate/parties/CODE
set -eu
if [ $# -ne 2 ]; then
    echo "Usage: citygate-gateway USER FOLDER" >&2
    exit 2
fi
gateway=$1
own=$(realpath -m "$2")
cd /
umask 027
mkdir -p "$own/inbox" "$own/outbox"

# It may pass through the folders above, but not list them.
above=$own
while [ "$above" != / ] && [ -O "$above" ]; do
    setfacl -m "u:$gateway:x" "$above"
    above=$(dirname "$above")
done

# The default entries let each side read the files that the other makes, whatever its umask.
setfacl -m "u:$gateway:rwx,d:u:$gateway:rw,d:u:$(id -u):rw" "$own/inbox" "$own/outbox"
find "$own/outbox" -maxdepth 1 -type f -user "$(id -u)" -exec setfacl -m "u:$gateway:r" {} +
