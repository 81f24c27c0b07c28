"""The samples, inputs and measurements that the claims of several sources use."""
