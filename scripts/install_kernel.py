"""Registers the kernel "vouch" in the running virtual environment: JJava, with Vouch on its class path and imported.

Usage: install_kernel.py JAVA
"""

import json
import os
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main(java: str) -> None:
    kernels = Path(sys.prefix) / "share" / "jupyter" / "kernels"
    spec = {
        "argv": [
            java,
            "-XX:MaxRAMPercentage=50",
            "-Djava.awt.headless=true",
            "-Dfile.encoding=UTF-8",
            f"-Dvouch.root={ROOT}",
            *os.environ.get("JAVA_OPTS", "").split(),
            # JJava's own launcher would add these flags, but then start whichever java is first on the PATH.
            "--add-opens",
            "jdk.jshell/jdk.jshell=ALL-UNNAMED",
            "-jar",
            str(kernels / "java" / "jjava.jar"),
            "{connection_file}",
        ],
        "display_name": "Java (Vouch)",
        "language": "java",
        "interrupt_mode": "message",
        "env": {
            "JJAVA_CLASSPATH": os.pathsep.join(str(jar) for jar in sorted((ROOT / ".vouch" / "lib").glob("*.jar"))),
            "JJAVA_STARTUP_SCRIPT": (ROOT / "notebooks" / "startup.jshell").read_text(encoding="utf-8"),
        },
    }
    (kernels / "vouch").mkdir(exist_ok=True)
    (kernels / "vouch" / "kernel.json").write_text(json.dumps(spec, indent=2), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1])
