"""The verdict on a case's runs: the criteria weighed, with every doubt and caution."""
