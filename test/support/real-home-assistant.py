"""Runs Home Assistant with only the integrations that its configuration names, and with no traffic off loopback."""

import os
import socket
import sys

LOOPBACK = ("127.0.0.1", "::1", "localhost")


def end(cause):
    # Home Assistant would catch an exception, and try its fallback.
    print(cause, file=sys.stderr, flush=True)
    os._exit(1)


def keep_to_loopback(event, arguments):
    """Python calls this before the system call, so it holds whatever a release does with its settings."""
    if event in ("socket.bind", "socket.connect", "socket.sendto"):
        opened, address = arguments
        if opened.family in (socket.AF_INET, socket.AF_INET6) and address[0] not in LOOPBACK:
            end(f"Stopped before {event} to {address}, which is not loopback.")


def run():
    sys.addaudithook(keep_to_loopback)
    # The MQTT client would bind its end of the connection to the empty address, which the guard refuses.
    connect = socket.create_connection
    socket.create_connection = lambda *given, source_address=None, **more: connect(*given, **more)

    from homeassistant import bootstrap
    from homeassistant.__main__ import main
    from homeassistant.components import http
    from homeassistant.components.network import util

    # The defaults bring in analytics, backups and hardware discovery, and double the time to start.
    bootstrap.DEFAULT_INTEGRATIONS.clear()
    bootstrap.CRITICAL_INTEGRATIONS.clear()
    # Where it listens when it has no address, or drops the one that it was given.
    getattr(http, "DEFAULT_BIND", [])[:] = ["127.0.0.1"]
    # It would ask the kernel for its routes to public addresses.
    util.async_get_source_ip = lambda target_ip: "127.0.0.1"
    set_up = bootstrap.async_from_config_dict

    async def set_up_unless_recovering(config, hass):
        # Recovery mode loads the cloud integration, and may fall back to port 8123 on every address.
        if "recovery_mode" in config:
            end("The configuration did not load.")
        return await set_up(config, hass)

    bootstrap.async_from_config_dict = set_up_unless_recovering
    return main()


if __name__ == "__main__":
    sys.exit(run())
