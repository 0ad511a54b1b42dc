def warm_up(*a):
    return False
