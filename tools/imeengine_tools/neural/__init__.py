"""Makes a model of a Hugging Face network: what kind it is, its weight, and fine-tuning."""
