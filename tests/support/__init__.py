"""Oracles and file makers. They share no code with the product."""
