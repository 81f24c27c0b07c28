"""The samples that only this source uses."""
