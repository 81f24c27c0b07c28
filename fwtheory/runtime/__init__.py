"""What every layer may use: errors, discovery, progress and workers."""
