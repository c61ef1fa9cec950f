"""The JVM and its data: start-up, dates, frames, method handles. Knows no satellite."""
