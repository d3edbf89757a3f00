"""An ensemble Kalman filter for any assembly."""
