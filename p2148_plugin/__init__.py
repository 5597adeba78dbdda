"""Everything but the Processing provider, in folders by subject.

Imports point down this list: desktop, cli and commands, observations or reanalysis, winds, maps, files, basics.
"""
