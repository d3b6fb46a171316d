"""The RealisationBrowser: a hundred possible maps in place of one."""
