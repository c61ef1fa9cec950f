"""What every layer shares: errors, files, time scales, compilation. Knows no satellite."""
