"""Harder-Narasimhan filtrations and Dulmage-Mendelsohn forms."""
