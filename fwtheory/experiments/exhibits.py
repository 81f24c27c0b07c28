from fwtheory.bounds import exhibits_of

__all__ = ["exhibits_of"]
