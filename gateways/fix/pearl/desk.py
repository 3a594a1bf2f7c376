from gateways.fix.orders import OrderDesk


class PearlDesk(OrderDesk):
    pass
