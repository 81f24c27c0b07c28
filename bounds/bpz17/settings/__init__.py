"""What this source's claims need beyond a plain run."""
