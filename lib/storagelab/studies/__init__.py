"""Each study's optimisation problem. Nothing here touches a file or draws."""
