"""A user for each protocol, on the default market: locust -f examples/locustfile.py -H 127.0.0.1:9800"""

from locust import constant_throughput

from venuesim.locust import BoeUser, FixUser, OttoUser, OuchUser, SqfUser

PACE = constant_throughput(50)  # requests a second, from each user


class EquitiesByFix(FixUser):
    wait_time = PACE


class EquitiesByOuch(OuchUser):
    wait_time = PACE
    symbols = ("AAPL", "MSFT")


class OptionsByOtto(OttoUser):
    wait_time = PACE


class Quotes(SqfUser):
    wait_time = PACE
    block = 4


class OptionsByBoe(BoeUser):
    wait_time = PACE
