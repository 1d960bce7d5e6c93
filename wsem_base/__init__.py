"""What every layer needs: errors, translations, text files and the operating system. Internal."""
