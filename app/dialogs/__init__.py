"""The windows that the menus open. Each is loaded when it is first asked for."""
