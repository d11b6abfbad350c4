"""The growth rate of counts that grow or fall steadily."""
