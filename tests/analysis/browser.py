"""Runs a script in a report's page, in a real browser."""

import base64
import hashlib
import json
import os
import re
import shutil
import subprocess
from urllib.parse import unquote

import pytest

needs_chromium = pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")


def browse(page, script, width=1440):
    """What the script leaves in `seen`. The page's own policy stays in force, and lets in this script as well."""
    script += 'console.log("SEEN" + btoa(escape(JSON.stringify(seen))));\nwindow.close();\n'
    allowed = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    text = page.read_text("utf-8").replace("script-src ", f"script-src 'sha256-{allowed}' ", 1)
    copy = page.with_name("browsed.html")
    copy.write_text(text.replace("</body>", f'<script type="module">{script}</script></body>'), "utf-8")
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync"
    flags += f" --disable-component-update --enable-logging=stderr --window-size={width},900"
    flags += " --no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = ["chromium", *flags.split(), f"--user-data-dir={page.parent / f'profile-{width}'}", copy.as_uri()]
    log = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False).stderr
    return json.loads(unquote(base64.b64decode(re.search(r"SEEN([\w+/=]+)", log)[1]).decode()))
