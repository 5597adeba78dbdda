"""Everything but the Processing provider. Imports point down: desktop, cli, jobs, formats, model."""
