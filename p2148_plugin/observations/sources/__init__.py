"""The general readers of observations, and what we know of each producer."""
