"""Files from servers and mirrors: their transfer, their keeping, and which ones a span needs."""
