"""What DORIS beacons and laser stations share: sites through time. No JVM."""
