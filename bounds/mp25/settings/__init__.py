"""The methods that only this source uses."""
