"""All that touches Java: start-up, dates, frames, and the classes that Orekit calls."""
