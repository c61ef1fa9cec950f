"""All downloading and its cache, for `fetch` and for ``data update``."""
