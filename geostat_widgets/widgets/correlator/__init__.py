"""The CrossplotCorrelator: is that correlation real?"""
