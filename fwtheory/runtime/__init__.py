"""What every layer may use: errors, the ledger, extensions, progress and child processes."""
