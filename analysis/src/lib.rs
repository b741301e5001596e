//! Statistics for research runs: front indicators, rank tests, tuning designs and speed-up.
