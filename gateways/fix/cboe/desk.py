from gateways.fix.orders import OrderDesk


class CboeDesk(OrderDesk):
    pass
