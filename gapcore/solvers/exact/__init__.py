"""The integer model, solved by HiGHS."""
