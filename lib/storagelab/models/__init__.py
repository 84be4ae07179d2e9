"""Physics and money on plain arrays. Nothing here touches a file or draws."""
