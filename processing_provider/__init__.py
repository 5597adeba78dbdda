"""The Processing provider. Jobs are imported when they run, so that loading the plugin costs little."""
