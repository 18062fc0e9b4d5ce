"""What leaves the product: plans, work orders, reports and projects."""
