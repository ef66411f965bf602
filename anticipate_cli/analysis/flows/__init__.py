"""Streams of people: their flow, their speed against density, their lanes and their choice of side."""
