"""Prints what the installed Home Assistant needs to run the tests' integrations with --skip-pip."""

import json
from importlib.metadata import distribution

INTEGRATIONS = """
    api auth automation blueprint config energy frontend history homeassistant http input_boolean input_button
    input_datetime input_number input_select input_text mqtt onboarding person recorder script template timer
    websocket_api
""".split()
# Home Assistant imports these to describe actions or to run a config flow, even where they are not set up.
IMPORTED = "assist_pipeline camera conversation ffmpeg hassio tts".split()

core = distribution("homeassistant")
package = core.locate_file("homeassistant")
seen, requirements = set(), set()


def visit(domain):
    manifest_file = package / "components" / domain / "manifest.json"
    if domain in seen or not manifest_file.exists():
        return
    seen.add(domain)
    manifest = json.loads(manifest_file.read_text())
    requirements.update(manifest.get("requirements", []))
    for dependency in manifest.get("dependencies", []):
        visit(dependency)


for integration in INTEGRATIONS + IMPORTED:
    visit(integration)
print(f"--constraint {(package / 'package_constraints.txt').as_uri()}")
print(f"homeassistant=={core.version}", *sorted(requirements), sep="\n")
