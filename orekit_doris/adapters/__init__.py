"""The classes that Orekit calls, and the kernels behind them."""
