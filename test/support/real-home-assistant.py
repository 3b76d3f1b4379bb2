"""Runs Home Assistant with only the integrations that its configuration names, and with no traffic off loopback."""

import sys

from homeassistant import bootstrap
from homeassistant.__main__ import main
from homeassistant.components import http
from homeassistant.components.network import util

# The defaults bring in analytics, backups and hardware discovery, and double the time to start.
bootstrap.DEFAULT_INTEGRATIONS.clear()
bootstrap.CRITICAL_INTEGRATIONS.clear()
# Only recovery mode asks for this, and it would listen on every address.
http.async_get_last_config = lambda hass: sys.exit("The configuration did not load.")
# It would ask the kernel for its routes to public addresses.
util.async_get_source_ip = lambda target_ip: "127.0.0.1"
sys.exit(main())
