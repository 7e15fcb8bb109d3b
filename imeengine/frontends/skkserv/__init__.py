"""An skkserv server, through which SKK input methods in editors use the engine."""
