"""Choosing a method, and reaching an accuracy."""
