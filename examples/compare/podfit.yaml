# List prices in USD an hour, on demand. They date quickly: take yours from your contract.

# x86, us-east-1, March 2026, as quoted at https://www.wring.co/blog/aws-fargate-pricing-guide
fargate:
  prices: { currency: USD, cpuHour: 0.04048, memoryGiBHour: 0.004445 }

# General-purpose, us-central1, October 2026, as others quote https://cloud.google.com/kubernetes-engine/pricing
autopilot:
  prices: { currency: USD, cpuHour: 0.0445, memoryGiBHour: 0.0049225 }

# General-purpose, outside the Chinese mainland, March 2026:
# https://www.alibabacloud.com/help/en/cs/product-overview/product-billing-rules
acs:
  prices: { currency: USD, cpuHour: 0.013716, memoryGiBHour: 0.0069 }

# September 2026: https://www.alibabacloud.com/help/en/eci/product-overview/virtual-node-billing
eci:
  prices: { currency: USD, cpuHour: 0.02772, memoryGiBHour: 0.003456 }
