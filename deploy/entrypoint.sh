#!/bin/sh
# Flags are for resplru. Anything else is a command of its own, such as "redis-server --appendonly yes".
case "${1:--}" in
-*) set -- resplru /etc/resplru/resplru.conf "$@" ;;
esac
exec "$@"
