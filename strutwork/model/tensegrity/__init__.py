"""Struts and cables that stand by their prestress."""
