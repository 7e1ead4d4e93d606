"""Runs a campaign: plan, scheduler, driver, Ray tasks and progress. Importing it imports no Ray."""
